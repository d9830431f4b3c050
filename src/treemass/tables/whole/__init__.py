"""What can be judged only once every row is read: censuses, plots and repeats."""
