"""The letter to the council, in Word. The report writes its words and prints its maps; here they are set."""
