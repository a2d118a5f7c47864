<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<customUI xmlns="http://schemas.microsoft.com/office/2009/07/customui" onLoad="DtpRibbonLoaded">
  <ribbon>
    <tabs>
      <tab id="DtpTab" label="DTP">
        <group id="DtpRunGroup" label="Transportation problem">
          <button id="DtpFindParadoxButton" label="Find Paradox" size="large"
                  imageMso="WhatIfAnalysisMenu" onAction="DtpFindParadox"
                  screentip="Can shipping more cost less?"
                  supertip="Solves the problem in the selected cells, or the one it finds from this sheet, and looks for the more-for-less paradox. The results go on new sheets."/>
          <button id="DtpSolveButton" label="Solve" size="large"
                  imageMso="CalculateNow" onAction="DtpSolve"
                  screentip="Find the cheapest plan"
                  supertip="Solves the problem without looking for the paradox. The results go on new sheets."/>
          <button id="DtpFillPlanButton" label="Fill Plan" size="large"
                  imageMso="FillDown" onAction="DtpFillPlan"
                  screentip="Write the cheapest plan into your own cells"
                  supertip="Solves the problem and writes the amounts into its plan cells, as Solver does. No formula is changed. Excel cannot undo this."/>
          <toggleButton id="DtpWholeUnitsToggle" label="Whole units" size="large"
                  imageMso="DecimalsDecrease" onAction="DtpSetWholeUnits" getPressed="DtpGetWholeUnits"
                  screentip="Ship whole units only"
                  supertip="With three or more dimensions, the cheapest plan can ship fractions of a unit. Turn this on to rule them out."/>
          <toggleButton id="DtpHoldCapacityToggle" label="Hold capacity" size="large"
                  imageMso="Lock" onAction="DtpSetHoldCapacity" getPressed="DtpGetHoldCapacity"
                  screentip="Raise no capacity"
                  supertip="Shipping more often pays only with more capacity. Turn this on to look for the paradox within the capacities that you have."/>
        </group>
        <group id="DtpStartGroup" label="Start">
          <button id="DtpNewProblemButton" label="New Problem" size="large"
                  imageMso="SheetInsert" onAction="DtpNewProblem"
                  screentip="Insert an example"
                  supertip="Adds a sheet with an example problem, which you can change into your own."/>
          <button id="DtpWhatIfsButton" label="What-ifs" size="large"
                  imageMso="ScenarioManager" onAction="DtpWhatIfs"
                  screentip="List changes to compare"
                  supertip="Opens a sheet on which you type changes, such as closing a plant. Solve and Find Paradox then compare each with the problem as it stands."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
