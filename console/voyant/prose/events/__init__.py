"""The words for each event. The same game always gets the same ones."""
