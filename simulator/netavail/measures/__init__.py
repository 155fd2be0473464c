"""What can be asked of one scenario, with a folder for each measure."""
