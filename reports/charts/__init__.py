"""Charts of theory against experiment, as plain data that Matplotlib and the picker's script both draw.

`series` sorts a claim's cases (its inequalities, checked at single points) into curves. `sides` makes a `chart.Chart`
of one, with axes from `scales` and words from `meanings`, and `pictures` chooses which to show. `drawing` gives a chart
to Matplotlib, in the `styles` of its layers and the `theme` of all figures. `result_figure` puts a result's charts
together for `--plot`.

Charts are only pictures. No verdict depends on anything here, and every constant affects only how a chart looks.
"""
