Option Explicit

' Gives the function wizard its help. MacroOptions refuses a hidden workbook, which an add-in is.
Private Sub Workbook_Open()
    Dim wasAddin As Boolean
    On Error Resume Next
    If FarmcapInCalc() Then Exit Sub
    wasAddin = ThisWorkbook.IsAddin
    Application.ScreenUpdating = False
    If wasAddin Then ThisWorkbook.IsAddin = False
    FarmcapDescribeFunctions
    If wasAddin Then ThisWorkbook.IsAddin = True
    Application.ScreenUpdating = True
    ThisWorkbook.Saved = True
End Sub
