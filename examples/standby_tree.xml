<?xml version="1.0" encoding="utf-8"?>
<!-- A hospital's supply: the mains, and two diesels of which one is enough. Its figures are in standby_tree_data.xml. -->
<opsa-mef>
  <define-fault-tree name="hospital">
    <define-gate name="blackout">
      <or>
        <basic-event name="busbar"/>
        <and>
          <basic-event name="mains"/>
          <basic-event name="diesel1"/>
          <basic-event name="diesel2"/>
        </and>
      </or>
    </define-gate>
    <define-CCF-group name="diesels" model="beta-factor">
      <members>
        <basic-event name="diesel1"/>
        <basic-event name="diesel2"/>
      </members>
      <distribution><parameter name="fails-to-start"/></distribution>
      <factor level="2"><float value="0.1"/></factor>
    </define-CCF-group>
  </define-fault-tree>
</opsa-mef>
