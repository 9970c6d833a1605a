"""Lessons, an exercise and a glossary. They have their own examples and never read the user's study."""
