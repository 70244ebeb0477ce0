/* Takes steps, starting with `fuel`, and says whether there was memory to start. */
int take_steps(count fuel) {
    int fits = make_room(fuel);
    if (fits) {
        steps += fuel;
        fuel = advance(fuel);
        steps -= fuel;
    }
    here = places[place];
    return fits;
}
