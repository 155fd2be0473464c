"""Every failure in turn: who loses how much under each."""
