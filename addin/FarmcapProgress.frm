Option Explicit

' The progress window. It is modal, so that Esc reaches its Cancel button and no cell is edited meanwhile.

Private watching As Boolean

Private Sub UserForm_Initialize()
    On Error Resume Next
    CancelButton.Cancel = True
End Sub

Private Sub UserForm_Activate()
    Watch
End Sub

Public Sub Watch()
    If watching Or Not Me.Visible Then Exit Sub
    watching = True
    Do While FarmcapPoll()
        If Not Me.Visible Then FarmcapStop    ' LibreOffice closes the window on Esc, without an event
        Message.Caption = FarmcapPolled(1)
        Bar.Width = 1 + (Track.Width - 1) * FarmcapPolled(2)
    Loop
    watching = False
    Me.Hide
End Sub

Private Sub CancelButton_Click()
    FarmcapStop
End Sub

Private Sub UserForm_QueryClose(Cancel As Integer, CloseMode As Integer)
    If watching Then
        FarmcapStop
        Cancel = 1
    End If
End Sub
