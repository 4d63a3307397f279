"""Generation and grid together: the load that is shed when units and branches fail."""
