"""Parts of a frame, by the words that a visitor sees."""


def curve(plot, label):
    return next(each for each in plot.curves if each.label == label)


def cells(frame, heading):
    column = [column.heading for column in frame.numbers.columns].index(heading)
    return {row[0]: row[column] for row in frame.numbers.rows}


def notes(plot):
    return " ".join(map(str, plot.notes))
