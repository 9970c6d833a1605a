"""From results to Plotly figures, for pages, reports and notebooks."""
