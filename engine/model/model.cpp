#include "engine/model/model.hpp"

namespace episweep {
namespace {

template <class Item>
Exprs gathered(const std::vector<Item>& items, Expr Item::*member) {
  Exprs expressions;
  expressions.reserve(items.size());
  for (const Item& item : items) expressions.push_back(item.*member);
  return expressions;
}

}  // namespace

Exprs Model::input_symbols() const {
  return gathered(inputs, &Input::symbol);
}

Exprs Model::state_symbols() const {
  return gathered(states, &State::symbol);
}

Exprs Model::rates() const {
  return gathered(states, &State::rate);
}

}  // namespace episweep
