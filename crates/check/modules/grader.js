// What a grader adds to the modules. No program can import it.

// The mean squared difference, from 0 to 1, between the bytes of two pictures.
function picture_mse(first: any, second: any): number {
    $keep_picture(first);
    $keep_picture(second);
    return $host("compare pictures", null, null);
}

function $keep_picture(picture: any): number {
    const drawing: any = $is_record(picture) ? picture.$CurveDrawn : undefined;
    if (!is_undefined(drawing)) {
        return $host("keep curve", head(drawing), tail(drawing));
    }
    $paint($open_rune("picture_mse", "the results of two drawing calls", picture), "kept");
    return $host("show rune", 0, null);
}
