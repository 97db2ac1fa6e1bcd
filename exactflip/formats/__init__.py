"""Files and foreign objects in; text, JSON, LaTeX, Markdown and figures out."""
