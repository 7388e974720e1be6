"""Case files, tables and result folders."""
