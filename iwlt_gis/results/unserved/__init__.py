"""Why an order is not served."""
