"""From files, frames and lists to the data that the tests take."""
