"""From a master and a class list to each student's notebook."""
