"""The onions' table as a sketch, and as text for the report, Markdown and LaTeX."""
