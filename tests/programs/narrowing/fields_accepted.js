// A test of a record's field narrows that field.
function age(person: { age: unknown, name?: string }): number {
    return is_number(person.age) ? person.age : 0;
}
function name(person: { age: unknown, name?: string }): string {
    return is_undefined(person.name) ? "nobody" : person.name;
}

// $ check --strict --analysis logical --variant extended --format short

// $ check --strict --analysis occurrence --variant extended --format short
