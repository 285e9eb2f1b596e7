// Writes types as a nodeset, which is the library's way to learn of structures. No user's text goes into it.

/** Node ids of OPC UA itself. */
const UA = {
  Boolean: 1,
  Byte: 3,
  UInt16: 5,
  UInt32: 7,
  Float: 10,
  ByteString: 15,
  LocalizedText: 21,
  Structure: 22,
  Enumeration: 29,
  Duration: 290,
  Argument: 296,
  EUInformation: 887,
  EnumValueType: 7594,
  NonHierarchicalReferences: 32,
  HasModellingRule: 37,
  HasEncoding: 38,
  HasTypeDefinition: 40,
  HasSubtype: 45,
  HasProperty: 46,
  HasComponent: 47,
  BaseObjectType: 58,
  BaseDataVariableType: 63,
  PropertyType: 68,
  DataTypeEncodingType: 76,
  Mandatory: 78,
  Optional: 80,
  MultiStateDiscreteType: 2376,
  AnalogUnitType: 17_497,
  BaseInterfaceType: 17_602,
};

/** A name of OPC UA itself, or a number in the standard's namespace. */
type Id = keyof typeof UA | number;
export type Fields = Readonly<Record<string, Id>>;
/** Writes itself below this parent. */
export type Member = (parent: number) => string;

const idOf = (id: Id): string => (typeof id === 'number' ? `ns=1;i=${id}` : `i=${UA[id]}`);
/** These keep the namespace of OPC UA itself. */
const CORE_NAMES = /^(EngineeringUnits|Enum(Strings|Values)|(In|Out)putArguments|Default Binary)$/;

const reference = (kind: Id, to: Id, isForward = true): string =>
  `<Reference ReferenceType="${idOf(kind)}" IsForward="${String(isForward)}">${idOf(to)}</Reference>`;

function element(tag: string, id: number, name: string, references: string[], attributes = '', content = ''): string {
  const browseName = CORE_NAMES.test(name) ? name : `1:${name}`;
  return `<${tag} NodeId="${idOf(id)}" BrowseName="${browseName}" ${attributes}><DisplayName>${name}</DisplayName><References>${references.join('')}</References>${content}</${tag}>`;
}

interface Extras {
  type?: Id;
  rule?: 'Mandatory' | 'Optional';
  members?: Member[];
  /** XML of a list. */
  list?: string;
}

const below = (parent: number, members: readonly Member[] = []): string => members.map((each) => each(parent)).join('');

export function member(
  tag: string,
  id: number,
  name: string,
  { type, rule = 'Mandatory', members, list }: Extras,
  dataType?: Id,
): Member {
  const attributes = `${dataType === undefined ? '' : `DataType="${idOf(dataType)}"`} ${list ? 'ValueRank="1"' : ''}`;
  return (parent) => {
    const references = [
      reference(type === 'PropertyType' ? 'HasProperty' : 'HasComponent', parent, false),
      reference('HasModellingRule', rule),
      ...(type === undefined ? [] : [reference('HasTypeDefinition', type)]),
    ];
    return element(tag, id, name, references, attributes, list && `<Value>${list}</Value>`) + below(id, members);
  };
}

export const variable = (id: number, name: string, dataType: Id, extras: Extras = {}): Member =>
  member('UAVariable', id, name, { type: 'BaseDataVariableType', ...extras }, dataType);
export const property = (id: number, name: string, dataType: Id, extras: Extras = {}): Member =>
  variable(id, name, dataType, { type: 'PropertyType', ...extras });

function listOf(encodingId: number, bodies: readonly string[]): string {
  const wrap = (body: string): string =>
    `<ExtensionObject><TypeId><Identifier>i=${encodingId}</Identifier></TypeId><Body>${body}</Body></ExtensionObject>`;
  return `<ListOfExtensionObject>${bodies.map(wrap).join('')}</ListOfExtensionObject>`;
}

export function parameters(id: number, direction: 'Input' | 'Output', fields: Fields): Member {
  const bodies = Object.entries(fields).map(
    ([name, type]) =>
      `<Argument><Name>${name}</Name><DataType><Identifier>${idOf(type)}</Identifier></DataType><ValueRank>-1</ValueRank></Argument>`,
  );
  return property(id, `${direction}Arguments`, 'Argument', { list: listOf(297, bodies) });
}

export const method = (id: number, name: string, rule: Extras['rule'], ...members: Member[]): Member =>
  member('UAMethod', id, name, { rule, members });

export const objectType = (id: number, name: string, members: Member[], parent: Id = 'BaseObjectType'): string =>
  element(
    'UAObjectType',
    id,
    name,
    [reference('HasSubtype', parent, false)],
    `IsAbstract="${String(parent === 'BaseInterfaceType')}"`,
  ) + below(id, members);

function dataType(id: number, name: string, references: string[], fields: string[]): string {
  return element(
    'UADataType',
    id,
    name,
    references,
    '',
    `<Definition Name="1:${name}">${fields.join('')}</Definition>`,
  );
}

export function structure(id: number, name: string, encodingId: number, fields: Fields): string {
  const references = [reference('HasSubtype', 'Structure', false), reference('HasEncoding', encodingId)];
  return (
    dataType(
      id,
      name,
      references,
      Object.entries(fields).map(([field, type]) => `<Field Name="${field}" DataType="${idOf(type)}"/>`),
    ) + element('UAObject', encodingId, 'Default Binary', [reference('HasTypeDefinition', 'DataTypeEncodingType')])
  );
}

export function enumeration(id: number, name: string, valuesId: number, names: readonly string[]): string {
  const bodies = names.map(
    (each, value) =>
      `<EnumValueType><Value>${value}</Value><DisplayName><Text>${each}</Text></DisplayName></EnumValueType>`,
  );
  return (
    dataType(
      id,
      name,
      [reference('HasSubtype', 'Enumeration', false)],
      names.map((each, value) => `<Field Name="${each}" Value="${value}"/>`),
    ) + property(valuesId, 'EnumValues', 'EnumValueType', { list: listOf(7616, bodies) })(id)
  );
}

export const referenceType = (id: number, name: string, inverse: string): string =>
  element(
    'UAReferenceType',
    id,
    name,
    [reference('HasSubtype', 'NonHierarchicalReferences', false)],
    '',
    `<InverseName>${inverse}</InverseName>`,
  );

export function variableType(id: number, name: string, members: Member[]): string {
  const references = [reference('HasSubtype', 'BaseDataVariableType', false)];
  return element('UAVariableType', id, name, references, 'ValueRank="-2"') + below(id, members);
}

export function textList(texts: readonly string[]): string {
  return `<ListOfLocalizedText>${texts.map((text) => `<LocalizedText><Text>${text}</Text></LocalizedText>`).join('')}</ListOfLocalizedText>`;
}

export function nodeset(
  { uri, version, date }: Record<'uri' | 'version' | 'date', string>,
  nodes: readonly string[],
): string {
  return [
    '<UANodeSet xmlns="http://opcfoundation.org/UA/2011/03/UANodeSet.xsd">',
    `<NamespaceUris><Uri>${uri}</Uri></NamespaceUris>`,
    `<Models><Model ModelUri="${uri}" Version="${version}" PublicationDate="${date}T00:00:00Z"/></Models>`,
    ...nodes,
    '</UANodeSet>',
  ].join('\n');
}
