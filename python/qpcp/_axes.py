"""Between an array of pictures or frames and the matrix that is solved."""
from typing import Any

import numpy as np
from numpy.typing import NDArray


class Axes:
    """The letters of an array's axes: h and w for the sides, t for frames, c for an entry's parts.

    Without t the picture is the matrix. With t, each frame is one column.
    """

    def __init__(self, name: str, array: NDArray[Any], letters: str | None) -> None:
        shape = array.shape
        real = not np.iscomplexobj(array)
        if letters is None:
            if array.ndim != 2 and not (real and shape[2:] in ((3,), (4,))):
                raise ValueError(f"{name} has shape {shape}, but must be (m, n), or real (m, n, 3) "
                                 "for colours or (m, n, 4) for quaternions; frames need `axes`")
            letters = "hwc"[:array.ndim]
        if (not isinstance(letters, str) or len(letters) != array.ndim
                or "".join(sorted(letters)) not in ("hw", "chw", "htw", "chtw")):
            raise ValueError(f"axes is {letters!r}, but must have a letter for each axis of "
                             f"{shape}: h and w for the sides, c for colours and t for frames")
        self.extents = dict(zip(letters, shape))
        self.parts = self.extents.get("c", 1)
        if self.parts != 1 and not (real and self.parts in (3, 4)):
            raise ValueError(f"{name} has shape {shape}, but its axis c must hold 3 or 4 real "
                             "numbers")
        if array.size == 0:
            raise ValueError(f"{name} has shape {shape}, which is empty")
        self.letters = letters
        # The shape with one value for each entry, and the place of the parts in the array's own.
        self.entries = tuple(self.extents[letter] for letter in letters if letter != "c")
        self.of_parts = (letters.index("c"),) if "c" in letters else ()

    def fold(self, array: NDArray[Any]) -> NDArray[Any]:
        """(m, n), or (m, n, parts) if there are several. `array` may lack the axis c."""
        if array.ndim < len(self.letters):
            array = np.expand_dims(array, self.of_parts)
        array = array.transpose([self.letters.index(letter) for letter in self._order()])
        if "t" in self.letters:
            array = array.reshape(-1, *array.shape[2:])
        return array[..., 0] if array.shape[2:] == (1,) else array

    def unfold(self, matrix: NDArray[Any]) -> NDArray[Any]:
        """The reverse, to the array's shape. Of colours, it leaves out the real part."""
        order = self._order()
        array = matrix[..., 1:] if self.parts == 3 else matrix
        return array.reshape([self.extents[letter] for letter in order]).transpose(
            [order.index(letter) for letter in self.letters])

    def entry_name(self, row: int, column: int) -> str:
        place = (dict(zip("hw", divmod(row, self.extents["w"])), t=column) if "t" in self.letters
                 else dict(h=row, w=column))
        return f"x[{', '.join(str(place.get(letter, ':')) for letter in self.letters)}]"

    def _order(self) -> list[str]:
        return [letter for letter in "hwtc" if letter in self.letters]
