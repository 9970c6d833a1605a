"""Glossary."""

from pmcore.ui import show

show.title("Glossary")
