<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<customUI xmlns="http://schemas.microsoft.com/office/2009/07/customui" onLoad="DtpRibbonLoaded">
  <ribbon>
    <tabs>
      <tab id="DtpTab" label="DTP">
        <group id="DtpRunGroup" label="Transportation problem">
          <button id="DtpFindParadoxButton" label="{find_paradox.label}" size="large"
                  imageMso="WhatIfAnalysisMenu" onAction="DtpFindParadox"
                  screentip="{find_paradox.summary}"
                  supertip="{find_paradox.help}"/>
          <button id="DtpSolveButton" label="{solve.label}" size="large"
                  imageMso="CalculateNow" onAction="DtpSolve"
                  screentip="{solve.summary}"
                  supertip="{solve.help}"/>
          <button id="DtpFillPlanButton" label="{fill_plan.label}" size="large"
                  imageMso="FillDown" onAction="DtpFillPlan"
                  screentip="{fill_plan.summary}"
                  supertip="{fill_plan.help} Excel cannot undo this."/>
          <menu id="DtpByHandMenu" label="By Hand" size="large" imageMso="FormulaEvaluate"
                  screentip="{by_hand_vogel.summary}">
            <button id="DtpByHandNorthwestButton" label="{by_hand_northwest.label}"
                  onAction="DtpByHandNorthwest" imageMso="FormulaEvaluate"
                  screentip="{by_hand_northwest.summary}" supertip="{by_hand_northwest.help}"/>
            <button id="DtpByHandLeastCostButton" label="{by_hand_least_cost.label}"
                  onAction="DtpByHandLeastCost" imageMso="FormulaEvaluate"
                  screentip="{by_hand_least_cost.summary}" supertip="{by_hand_least_cost.help}"/>
            <button id="DtpByHandVogelButton" label="{by_hand_vogel.label}"
                  onAction="DtpByHandVogel" imageMso="FormulaEvaluate"
                  screentip="{by_hand_vogel.summary}" supertip="{by_hand_vogel.help}"/>
            <button id="DtpByHandPlanButton" label="{by_hand_plan.label}"
                  onAction="DtpByHandPlan" imageMso="FormulaEvaluate"
                  screentip="{by_hand_plan.summary}" supertip="{by_hand_plan.help}"/>
          </menu>
          <toggleButton id="DtpWholeUnitsToggle" label="{integer.label}" size="large"
                  imageMso="DecimalsDecrease" onAction="DtpSetWholeUnits" getPressed="DtpGetWholeUnits"
                  screentip="{integer.summary}"
                  supertip="{integer.help}"/>
          <toggleButton id="DtpHoldCapacityToggle" label="{hold_capacity.label}" size="large"
                  imageMso="Lock" onAction="DtpSetHoldCapacity" getPressed="DtpGetHoldCapacity"
                  screentip="{hold_capacity.summary}"
                  supertip="{hold_capacity.help}"/>
        </group>
        <group id="DtpStartGroup" label="Start">
          <button id="DtpNewProblemButton" label="{new_problem.label}" size="large"
                  imageMso="SheetInsert" onAction="DtpNewProblem"
                  screentip="{new_problem.summary}"
                  supertip="{new_problem.help}"/>
          <button id="DtpWhatIfsButton" label="{what_ifs.label}" size="large"
                  imageMso="ScenarioManager" onAction="DtpWhatIfs"
                  screentip="{what_ifs.summary}"
                  supertip="{what_ifs.help}"/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
