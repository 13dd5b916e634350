collect_ignore = ["writers"]  # importing write.py would write its tables to the current folder
