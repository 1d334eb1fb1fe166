// What the modules share: the way to the host, the checks of arguments, and the work that waits for
// the end of the program.

// Hands two values to the host, which reads them and answers with a number. The optimiser replaces
// each call with the request itself. This body is what the analyses see, and has the same effects.
function $host(request: string, first: any, second: any): number {
    draw_data(first);
    draw_data(second);
    return get_time();
}

// Stops the program, at the user's call: "`name` needs WANTED, but got VALUE".
function $refuse(name: string, wanted: string, value: any): any {
    $host("refuse", [name, wanted], value);
    return error(value);
}

function $number(name: string, wanted: string, x: any): number {
    return is_number(x) && x === x ? x : $refuse(name, wanted, x);
}

function $between(name: string, wanted: string, x: any, least: number, most: number): number {
    return is_number(x) && x >= least && x <= most ? x : $refuse(name, wanted, x);
}

function $integer(name: string, wanted: string, x: any, least: number, most: number): number {
    return is_number(x) && x % 1 === 0 && x >= least && x <= most ? x : $refuse(name, wanted, x);
}

// An argument that is not checked, as JavaScript's arithmetic takes it.
function $unchecked(x: any): number {
    return math_max(x);
}

function $unary(name: string, wanted: string, f: any): (x: any) => any {
    return is_function(f) && arity(f) === 1 ? f : $refuse(name, wanted, f);
}

function $is_record(x: any): boolean {
    return !(is_number(x) || is_string(x) || is_boolean(x) || is_function(x) || is_array(x)
        || is_null(x) || is_undefined(x));
}

// A function like `f` that prints as `text`. The runtime looks for a label among what a closure
// holds, so this one mentions it.
function $labelled(text: string, f: (x: any) => any): (x: any) => any {
    const label: any = { $label: text };
    return (x: any): any => {
        label;
        return f(x);
    };
}

// Components from 0 to 255, as one number.
function $rgb(red: number, green: number, blue: number): number {
    return (red * 256 + green) * 256 + blue;
}

// How much a hue has of red, green or blue, which lie 0, 1 and 2 thirds of the way round.
function $hue_component(hue: number, third: number): number {
    const sixths: number = (hue % 1 + 1) % 1 * 6;
    const whole: number = math_floor(sixths);
    const place: number = (whole + 6 - 2 * third) % 6;
    return place === 0 || place === 5 ? 255
        : place === 1 ? math_floor(255 * (1 - (sixths - whole)))
        : place === 4 ? math_floor(255 * (sixths - whole))
        : 0;
}

// What is to be done once the program has ended, the latest first.
let $postponed: List<() => any> = null;

function $postpone(job: () => any): undefined {
    $postponed = pair(job, $postponed);
}

// A program that can reach `$postpone` ends with a call of this.
function $finish(): undefined {
    while (!is_null($postponed)) {
        const jobs: List<() => any> = $postponed;
        $postponed = null;
        $oldest_first(jobs);
    }
}

function $oldest_first(jobs: List<() => any>): undefined {
    if (!is_null(jobs)) {
        $oldest_first(tail(jobs));
        head(jobs)();
    }
}

// Books an animation. For each frame, `compose` is given the time, and the drawing that `draw` then
// makes of its result becomes the frame.
function $animate(seconds: any, fps: any, compose: (time: number) => any, draw: (x: any) => any): undefined {
    const rate: number = $unchecked(fps);
    const ticket: number = $host("book animation", $unchecked(seconds), rate);
    $postpone((): undefined => {
        const frames: number = $host("start animation", ticket, null);
        for (let frame: number = 0; frame < frames; frame = frame + 1) {
            const subject: any = compose(frame === 0 ? 0 : frame / rate);
            $host("next frame", null, null);
            draw(subject);
        }
        $host("end film", null, null);
    });
}
