"""Lessons as files that need no server: a web page, a handout or slides."""
