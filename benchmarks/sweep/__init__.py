"""`make sweep`: every state ends in a result that a much finer mesh confirms, or in a justified refusal."""
