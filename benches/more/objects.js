// Objects made of closures, which dispatch on messages: accounts, and a queue of transfers.
const SIZE = 5000000; // small: 2000
function make_account(balance) {
    let transactions = 0;
    function withdraw(amount) {
        if (balance >= amount) {
            balance = balance - amount;
            transactions = transactions + 1;
            return amount;
        } else {
            return 0;
        }
    }
    function deposit(amount) {
        balance = balance + amount;
        transactions = transactions + 1;
        return balance;
    }
    return message => message === "withdraw" ? withdraw
                    : message === "deposit" ? deposit
                    : message === "balance" ? balance
                    : message === "transactions" ? transactions
                    : error(message);
}
function make_queue() {
    let front = null;
    let rear = null;
    function put(item) {
        const cell = pair(item, null);
        if (is_null(front)) {
            front = cell;
        } else {
            set_tail(rear, cell);
        }
        rear = cell;
    }
    function take() {
        const item = head(front);
        front = tail(front);
        return item;
    }
    return message => message === "put" ? put : message === "take" ? take : error(message);
}
function make_transfer(from, to, amount) {
    return () => to("deposit")(from("withdraw")(amount));
}
const accounts = [];
for (let i = 0; i < 101; i = i + 1) {
    accounts[i] = make_account(1000);
}
const waiting = make_queue();
for (let i = 0; i < SIZE; i = i + 1) {
    waiting("put")(make_transfer(accounts[i % 101], accounts[i * 7 % 97], i % 300));
    if (i >= 50) {
        waiting("take")()();
    }
}
display(accounts[3]("balance") + accounts[5]("transactions"));
