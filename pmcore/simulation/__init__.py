"""Random histories. They use laws and inputs, never a policy's expected-value formula."""
