"""One-shot dispatch, the stages of a rolling schedule and the hand-over between them."""
