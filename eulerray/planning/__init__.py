"""From a request to a schedule: costs, forecasts and the choice of a method."""
