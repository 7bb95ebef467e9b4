"""The one place where events, causes and errors are put into words."""
