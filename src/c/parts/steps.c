/* Takes at most `fuel` steps, and says whether there was memory for them. */
int take_steps(count fuel) {
    int fits = make_room(fuel);
    if (fits) steps += advance(fuel);
    here = places[place];
    return fits;
}
