from tools.reference import classic, numerics, switching
from tools.reference.files import store

store("classic", classic.cases())
store("switching", switching.cases())
store("numerics", numerics.cases())
