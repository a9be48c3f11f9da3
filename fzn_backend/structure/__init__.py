"""Orders of variables: from the search, by least width, and by the objective."""
