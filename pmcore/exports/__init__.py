"""Tables and dates as files for other programs. Users' text stays text in each."""
