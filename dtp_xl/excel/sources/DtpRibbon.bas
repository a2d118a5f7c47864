Attribute VB_Name = "DtpRibbon"
Option Explicit

Private wholeUnits As Boolean
Private holdCapacity As Boolean

Public Sub DtpRibbonLoaded(ribbon As Object)
    DtpDescribeFunctions
End Sub

Public Sub DtpFindParadox(control As Object)
    RunMacro "find_paradox(" & IntegerArgument() & CapacityArgument() & ")"
End Sub

Public Sub DtpSolve(control As Object)
    RunMacro "solve(" & IntegerArgument() & ")"
End Sub

Public Sub DtpFillPlan(control As Object)
    RunMacro "fill_plan(" & IntegerArgument() & ")"
End Sub

Public Sub DtpByHandNorthwest(control As Object)
    RunMacro "by_hand(0, " & IntegerArgument() & CapacityArgument() & ")"
End Sub

Public Sub DtpByHandLeastCost(control As Object)
    RunMacro "by_hand(1, " & IntegerArgument() & CapacityArgument() & ")"
End Sub

Public Sub DtpByHandVogel(control As Object)
    RunMacro "by_hand(2, " & IntegerArgument() & CapacityArgument() & ")"
End Sub

Public Sub DtpByHandPlan(control As Object)
    RunMacro "by_hand(3, " & IntegerArgument() & CapacityArgument() & ")"
End Sub

Public Sub DtpNewProblem(control As Object)
    If ActiveWorkbook Is Nothing Then Workbooks.Add
    RunMacro "new_problem()"
End Sub

Public Sub DtpWhatIfs(control As Object)
    RunMacro "what_ifs()"
End Sub

Public Sub DtpSetHoldCapacity(control As Object, pressed As Boolean)
    holdCapacity = pressed
End Sub

Public Sub DtpGetHoldCapacity(control As Object, ByRef returnedVal As Variant)
    returnedVal = holdCapacity
End Sub

Public Sub DtpSetWholeUnits(control As Object, pressed As Boolean)
    wholeUnits = pressed
End Sub

Public Sub DtpGetWholeUnits(control As Object, ByRef returnedVal As Variant)
    returnedVal = wholeUnits
End Sub

' CStr(True) is a local word in some languages.
Private Function IntegerArgument() As String
    If wholeUnits Then IntegerArgument = "integer=True" Else IntegerArgument = "integer=False"
End Function

Private Function CapacityArgument() As String
    If holdCapacity Then CapacityArgument = ", hold_capacity=True"
End Function

Private Sub RunMacro(ByVal pythonCall As String)
    If ActiveWorkbook Is Nothing Then
        MsgBox "Open a workbook first. If one is open, click Enable Editing.", vbInformation, "dtp-xl"
    ElseIf Not IsSafeName(ActiveWorkbook.Name) Then
        MsgBox "Save the workbook under a name without any of these: " & UnsafeCharacters(), vbExclamation, "dtp-xl"
    Else
        RunPython "import dtp_xl.excel.macros; dtp_xl.excel.macros." & pythonCall
    End If
End Sub

' The name travels to Python on a command line, where these have a meaning of their own.
Private Function UnsafeCharacters() As String
    #If Mac Then
        UnsafeCharacters = "=$`\|" & Chr(34)
    #Else
        UnsafeCharacters = "=" & Chr(34)
    #End If
End Function

Private Function IsSafeName(ByVal bookName As String) As Boolean
    Dim place As Long
    For place = 1 To Len(bookName)
        If InStr(UnsafeCharacters(), Mid(bookName, place, 1)) > 0 Then Exit Function
    Next place
    IsSafeName = True
End Function
