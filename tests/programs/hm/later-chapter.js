head(pair(1, 2)) + 1;

// $ run --analysis hm --format short
// > 2
// ! Warning on line 1: `hm` keeps every cast: `head` is not in Source §1, which is all that it types (`--analysis full` covers every chapter)
