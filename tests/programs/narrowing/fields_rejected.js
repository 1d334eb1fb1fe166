// It narrows to the type that was tested, and no other field.
function age(person: { age: unknown }): number {
    return is_string(person.age) ? person.age : 0;
}
function height(person: { age: unknown, height: unknown }): number {
    return is_number(person.age) ? person.height : 0;
}

// $ check --strict --analysis logical --variant extended --format short
// ! Line 3: the value has type `string`, and is never `number`
// ! Line 6: the value has type `unknown`, and may not be `number` (keep what is read in a constant, and test that)
// exit 3

// $ check --strict --analysis occurrence --variant extended --format short
// ! Line 3: the value has type `string`, and is never `number`
// ! Line 6: the value has type `unknown`, and may not be `number` (keep what is read in a constant, and test that)
// exit 3
