"""The router, the visitor's current study and the widgets that pages share."""
