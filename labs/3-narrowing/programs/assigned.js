// A test says nothing lasting of a variable that is assigned.
// goal: 1
function f(x) {
    const spoil = () => x = "a";
    if (is_number(x)) {
        spoil();
        return x * 2;
    }
}
f(1);
