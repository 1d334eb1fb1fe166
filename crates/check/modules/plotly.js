// Charts of curves and sounds, with axes that are fitted to the data.

function $plotter(name: string, steps: any, style: any[]): (curve: Curve) => CurvePlot {
    const count: number = $integer(name, "an integer from 0 up", steps, 0, Infinity);
    return curve => {
        $host("chart curve", style, $samples(name, curve, count));
        return { $CurvePlot: null };
    };
}

/// A function that charts a curve as lines, in this many steps.
function draw_connected_2d(steps: number): (curve: Curve) => CurvePlot {
    return $plotter("draw_connected_2d", steps, [2, true, "proportional"]);
}

/// A function that charts a curve as points, in this many steps.
function draw_points_2d(steps: number): (curve: Curve) => CurvePlot {
    return $plotter("draw_points_2d", steps, [2, false, "proportional"]);
}

/// A function that charts a curve in three dimensions as lines, in this many steps.
function draw_connected_3d(steps: number): (curve: Curve) => CurvePlot {
    return $plotter("draw_connected_3d", steps, [3, true, "stretched"]);
}

/// A function that charts a curve in three dimensions as points, in this many steps.
function draw_points_3d(steps: number): (curve: Curve) => CurvePlot {
    return $plotter("draw_points_3d", steps, [3, false, "stretched"]);
}

/// Charts the amplitude of a sound against time.
function draw_sound_2d(sound: Sound): undefined {
    $sample("draw_sound_2d", sound, "chart");
}
