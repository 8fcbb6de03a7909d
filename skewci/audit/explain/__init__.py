"""`skewci explain`: one estimate, from its PSU totals to its bounds."""
