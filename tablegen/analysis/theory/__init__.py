"""The papers' large-sample formulas: approximations, efficiencies and power."""
