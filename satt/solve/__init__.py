"""The engines, and the portfolio that runs them."""
