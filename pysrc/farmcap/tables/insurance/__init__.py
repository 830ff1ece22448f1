"""Weather, milk, yields and subsidies."""
