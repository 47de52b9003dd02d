"""One description per chart, drawn by plotly for the screen and by matplotlib for print."""
