"""The one summary of an estimate or a fit: its figures, its reading and its weighed doubts."""
