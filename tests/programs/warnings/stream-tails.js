const doubled = s => is_null(s) ? null : pair(2 * head(s), doubled(stream_tail(s)));
const a = () => stream_ref(doubled(enum_stream(1, 3)), 1);
const b = () => stream_map(x => x, list(1, 2));
const c = () => stream_tail(pair(1, integers_from(2)));
// These are streams.
const from = n => pair(n, () => from(n + 1));
const later = () => null;
stream_append(pair(1, later), from(1));

// $ check --analysis none
// ! warning: `stream_ref` needs a stream, but the tail of this pair is no function
// !  --> stream-tails.js:2:28
// !   |
// ! 2 | const a = () => stream_ref(doubled(enum_stream(1, 3)), 1);
// !   |                            ^^^^^^^^^^^^^^^^^^^^^^^^^^
// !   |
// !  ::: stream-tails.js:1:60
// !   |
// ! 1 | const doubled = s => is_null(s) ? null : pair(2 * head(s), doubled(stream_tail(s)));
// !   |                                                            ----------------------- this tail is not delayed
// !   |
// !   = help: write `() =>` before the tail
// !
// ! warning: `stream_map` needs a stream, but the tail of this pair is no function
// !  --> stream-tails.js:3:36
// !   |
// ! 3 | const b = () => stream_map(x => x, list(1, 2));
// !   |                                    ^^^^^^^^^^
// !   |
// !   = help: `list_to_stream` turns a list into a stream
// !
// ! warning: `stream_tail` needs a stream, but the tail of this pair is no function
// !  --> stream-tails.js:4:29
// !   |
// ! 4 | const c = () => stream_tail(pair(1, integers_from(2)));
// !   |                             ^^^^^^^^----------------^
// !   |                                     |
// !   |                                     this tail is not delayed
// !   |
// !   = help: write `() =>` before the tail
// !
