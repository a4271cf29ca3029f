dome: ../geometries/scallop.yaml
site: {code: en1991, speed: 27, terrain: II}
cp: cfd
