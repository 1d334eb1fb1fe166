type Side = number;
const unit: Side = k + 1;
