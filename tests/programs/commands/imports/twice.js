export function twice(x) {
	return x * 2;
}
twice(1) + twice(length(null));
