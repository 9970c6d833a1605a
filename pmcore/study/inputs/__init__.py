"""What the user enters, one module a subject. These classes are the stored format of a study."""
