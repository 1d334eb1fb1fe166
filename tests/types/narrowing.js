function describe(x) {
//       ^^^^^^^^ ((x: number) => number) & ((x: null) => "none") & ((x: Pair<A, unknown>) => A)
//                ^ number | List<true>
    return is_number(x) ? x + 1 : is_null(x) ? "none" : head(x);
//                        ^ number
//                                                           ^ list(true)
//                                                      ^^^^^^^ true
}
describe(1);
describe(null);
const first = describe(list(true));
//    ^^^^^ true
//                     ^^^^^^^^^^ list(true)

// Nothing calls this one, so only its own tests say what its parts are.
function unused(y) {
    const size = is_string(y) ? y + "!" : 0;
//        ^^^^ 0 | string
//                              ^ string
    return size;
}
