format: 1
suite: scale.yaml
options: {baud: 1200}
map: {host: {invert: false}}
equipment: {model: Polled scale, serial_number: 0070}
