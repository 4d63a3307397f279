<?xml version="1.0" encoding="utf-8"?>
<!-- Illustrative figures for standby_tree.xml. Rates are per hour. -->
<opsa-mef>
  <model-data>
    <define-parameter name="fails-to-start"><float value="0.02"/></define-parameter>
    <define-basic-event name="busbar">
      <exponential><float value="1e-7"/><system-mission-time/></exponential>
    </define-basic-event>
    <define-basic-event name="mains">
      <label>The mains are lost at least once</label>
      <exponential><float value="5e-5"/><system-mission-time/></exponential>
    </define-basic-event>
  </model-data>
</opsa-mef>
