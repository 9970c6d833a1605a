"""The part that most decisions are about: its records, law and costs."""
