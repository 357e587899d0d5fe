"""The grade sheet, and each student's feedback."""
