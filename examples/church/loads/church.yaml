dome: ../geometries/church.yaml
site: {code: en1991, speed: 25, terrain: III}
cp: cfd
cuts: [12.0]
