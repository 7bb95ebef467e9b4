"""The words for the answers to `why`. Nothing here searches, or tries anything."""
