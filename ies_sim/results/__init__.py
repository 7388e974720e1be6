"""What the verbs return: figures, pandas tables, plots, and a folder to keep them in."""
