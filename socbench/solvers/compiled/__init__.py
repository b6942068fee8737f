"""Small dense problems, with the scaling, the loop and the check in one compiled call."""
