import { isDeepStrictEqual } from 'node:util';
import type { Context } from '@app/workspace/context';
import { TrustdeskError } from '@shared/errors/index';
import type { KnownService, Service } from '@shared/gateway/service';
import { DocumentStore, servicesComponent } from '@store/gateway/documents';
import { gatewayConfig, type GatewayConfig } from '../config/load';
import { asyncService, gatewayStore } from '../database';
import { Recent, REPLICA_LAG_MS } from '../recent';
import { adviceOn } from './advice';
import { checkService } from './check-service';
import { readRemoteServices } from './remote-services';

type Source = KnownService['source'];
type ServiceMap = ReadonlyMap<string, Service>;

const storedServices = gatewayStore(servicesComponent, (sql) => new DocumentStore<Service>(sql, 'td_service'));

export function servicesInFile({ file = 'The configuration', configRepo }: GatewayConfig): ServiceMap {
  const services = new Map<string, Service>();
  for (const service of configRepo.services) {
    if (services.has(service.id)) {
      throw new TrustdeskError('GATEWAY_CONFIG_INVALID', `${file} defines the service ${service.id} twice.`);
    }
    services.set(service.id, checkService(service, `The service ${service.id} in ${file}`, 'GATEWAY_CONFIG_INVALID'));
  }
  return services;
}

export function withClientSettings({ verifier: { clients } }: GatewayConfig, service: Service): Service {
  return { ...service, ...(Object.hasOwn(clients, service.id) && clients[service.id]) };
}

const notFound = (id: string) => new TrustdeskError('SERVICE_NOT_FOUND', `There is no service with the id ${id}.`);

/** The services of the configuration service, the file and the database. The first to define an id decides. */
export class ServiceCatalogue {
  readonly #file: ServiceMap;
  #remote: ServiceMap | undefined;
  #refused: readonly string[] = [];
  #known: ReadonlyMap<string, KnownService> = new Map();
  readonly #recent = new Recent<ReadonlyMap<string, KnownService>>(REPLICA_LAG_MS);

  constructor(
    private readonly context: Context,
    private readonly config: GatewayConfig,
    private readonly stored: DocumentStore<Service>,
  ) {
    this.#file = servicesInFile(config);
  }

  get awaitsRemote(): boolean {
    return this.config.configRepo.configEndpoint !== undefined && !this.#remote;
  }

  /** Gives the faults of the services that were left out. If it fails, the services stay as they were. */
  async readRemote(): Promise<string[]> {
    const { configEndpoint, mayDisable } = this.config.configRepo;
    if (!configEndpoint) return [];
    const { services, refused, faults } = await readRemoteServices(this.context, configEndpoint, mayDisable);
    this.#refused = refused;
    this.#remote = new Map(services.map((service) => [service.id, service]));
    this.#recent.forget();
    return faults;
  }

  /** Up to a second old. A service that has not changed is the same object, so what is derived from it can be kept. */
  current(): Promise<ReadonlyMap<string, KnownService>> {
    return this.#recent.get('all', () => this.#gather());
  }

  async find(id: string): Promise<Service | undefined> {
    return ((await this.current()).get(id) ?? (await this.#addedElsewhere(id)))?.service;
  }

  async all(): Promise<KnownService[]> {
    this.#recent.forget();
    return [...(await this.current()).values()].sort((a, b) => (a.service.id < b.service.id ? -1 : 1));
  }

  async require(id: string): Promise<Service> {
    this.#recent.forget();
    const service = await this.find(id);
    if (!service) throw notFound(id);
    return service;
  }

  async add(service: Service): Promise<void> {
    const { id } = service;
    if (this.#sourceBesideDatabase(id) || !(await this.#changing(this.stored.add(id, service)))) {
      throw new TrustdeskError('SERVICE_EXISTS', `There is a service with the id ${id} already.`);
    }
  }

  async replace(service: Service): Promise<void> {
    this.#refuseReadOnly(service.id);
    if (!(await this.#changing(this.stored.replace(service.id, service)))) throw notFound(service.id);
  }

  async remove(id: string): Promise<void> {
    this.#refuseReadOnly(id);
    if (!(await this.#changing(this.stored.remove(id)))) throw notFound(id);
  }

  async #addedElsewhere(id: string): Promise<KnownService | undefined> {
    if (!(await this.stored.find(id))) return undefined;
    this.#recent.forget();
    return (await this.current()).get(id);
  }

  async #gather(): Promise<ReadonlyMap<string, KnownService>> {
    const sources: [Source, Iterable<Service>][] = [
      ['database', await this.stored.all()],
      ['file', this.#file.values()],
      ['remote', this.#remote?.values() ?? []],
    ];
    const known = new Map<string, KnownService>();
    for (const [source, services] of sources) {
      for (const written of services) {
        const service = withClientSettings(this.config, written);
        const before = this.#known.get(service.id);
        const isUnchanged = before?.source === source && isDeepStrictEqual(before.service, service);
        known.set(service.id, isUnchanged ? before : { service, source, advice: adviceOn(service, source) });
      }
    }
    // A local service of the same id, which may ask for less, does not stand in for one that was refused.
    for (const id of this.#refused) known.delete(id);
    return (this.#known = known);
  }

  #sourceBesideDatabase(id: string): string | undefined {
    if (this.#remote?.has(id) || this.#refused.includes(id)) return 'the configuration service';
    return this.#file.has(id) ? "the gateway's configuration file" : undefined;
  }

  #refuseReadOnly(id: string): void {
    const source = this.#sourceBesideDatabase(id);
    if (source) throw new TrustdeskError('SERVICE_READ_ONLY', `The service ${id} is defined by ${source}.`);
  }

  #changing<Result>(write: Promise<Result>): Promise<Result> {
    return write.finally(() => this.#recent.forget());
  }
}

export const serviceCatalogue = asyncService(
  async (context) => new ServiceCatalogue(context, await gatewayConfig(context), await storedServices(context)),
);
